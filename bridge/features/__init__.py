"""What each part of a study does in the pipeline: `masonry`, `earth`, `conservation` and `movement`.

Each exports the stages that the pipeline calls, and words its answers in its `findings`.
"""
