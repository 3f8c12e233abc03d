"""Stage 4: write the tables and web pages, and sum up in the terminal."""
