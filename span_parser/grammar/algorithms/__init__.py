"""One file for each parsing algorithm. Each takes a `Job`, and gives the hypergraph of its forest."""
