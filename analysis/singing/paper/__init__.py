"""The method of Park, Shin and Lee."""
