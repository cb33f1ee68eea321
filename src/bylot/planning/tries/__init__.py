"""Choose the tilt, the table and the stages. They change the speed of tries, never their law."""
