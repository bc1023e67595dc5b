"""What a paper prints, judged against what its own model gives."""
