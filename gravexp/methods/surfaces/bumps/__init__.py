"""A trial under the paper's model: `priors` on bumps, `solve`, then its `result` and `notes`."""
