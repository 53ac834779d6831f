"""The Netlib catalogue, its download, and accuracy studies."""
