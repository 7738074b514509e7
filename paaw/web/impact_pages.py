"""The page that says what a reform means for one household."""

from fastapi import APIRouter

router = APIRouter(include_in_schema=False)
