"""The dialogues with a sign."""
