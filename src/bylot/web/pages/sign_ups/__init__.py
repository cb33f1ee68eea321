"""The pages of the first step that lie below its overview, which is `files`."""

from fastapi import APIRouter

from bylot.web.pages.sign_ups import adding, deciding, features, rows, untidy_example

router = APIRouter()
router.include_router(untidy_example.router)
for _module in (adding, deciding, features, rows):
    router.include_router(_module.router, prefix="/assemblies/{number:int}/sign-ups")
