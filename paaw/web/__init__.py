"""The browser app and JSON API of ``paaw serve``."""
