"""The options that commands share. Each group reaches its command as one object, which calls the library."""
