"""What plugins declare, and the URLs that name it."""
