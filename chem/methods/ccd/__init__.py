"""The CCD equation, declared once, and its evaluation by momentum channel."""
