"""The tries of procedure bylot-2. The files follow procedure-tree.md, and use its symbols."""
