"""The physical formats of a reference: binary, base64 and XML."""
