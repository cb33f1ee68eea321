"""What the data folder's JSON files hold. The manual's reference describes the folder.

Every later release must read these. A change to them is a new `store.FORMAT`, in which a new field
has a default that suits older entries, or a reader converts them, as `format_1` does.
"""
