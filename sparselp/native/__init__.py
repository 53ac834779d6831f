"""Headers and declarations that the compiled modules of several packages share."""
