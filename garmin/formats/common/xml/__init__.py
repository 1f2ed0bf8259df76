"""XML in and out. The formats use only `safe_xml`.

Where the `parser` refuses a file, `repairs` corrects what is beyond doubt. If that is not enough and the user has asked
for it, `recovery` cuts out what is damaged.
"""
