"""The routes, one module for each step. They serve these pages, and are not an API."""
