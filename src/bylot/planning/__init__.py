"""Choose a plan without seeing the seed. Nothing here is needed to replay one."""
