//! Reading what people edit, and writing without ever losing a file.
