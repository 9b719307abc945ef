"""The formats in which data loggers write measured records."""
