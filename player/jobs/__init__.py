"""Analysis in the background or in parallel, with progress and cancelling. No Qt."""
