"""MaxSAT: the model of the hard clauses whose false soft clauses weigh least."""
