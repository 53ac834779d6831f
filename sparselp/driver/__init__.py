"""What runs, and when: a plan of algorithms, one scheduler, warm starts and fallbacks. Begin at route.py."""
