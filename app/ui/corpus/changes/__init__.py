"""The windows that change many documents at once."""
