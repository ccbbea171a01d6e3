"""What a person or the clock asks for."""
