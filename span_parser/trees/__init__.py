"""Trees: reading, writing, transforming and drawing them."""
