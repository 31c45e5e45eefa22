"""Songs at web addresses: listing them, and downloading them into a cache. No Qt."""
