"""What only the browser app needs: requests turned into checked work, and saved results read."""
