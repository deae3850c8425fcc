"""A train. It solves each of its brakes as a case of that brake's own kind, and knows none of them."""
