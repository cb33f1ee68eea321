"""The English catalogue, with one module for each area of the product."""
