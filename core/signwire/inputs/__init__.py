"""What people type and save, as checked values."""
