"""All that a verdict rests on, besides `formula`. It checks what it is given, and seeks nothing."""
