"""How often each method is right."""
