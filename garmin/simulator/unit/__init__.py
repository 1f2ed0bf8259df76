"""The simulated unit itself: what it stores and how it answers packets, whatever cable they came by."""
