"""The experiments of the papers behind the methods, and the pictures of their runs."""
