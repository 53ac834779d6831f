import pytest

# Pages whose examples are still fragments. A page leaves this list when it is rewritten.
FRAGMENTS = ("README.md", "starts.md", "files.md", "mps.md", "python.md", "cli.md")


@pytest.fixture(autouse=True)
def fragments(request):
    runs_code = request.node.name.startswith(("test_page[", "test_commands_"))
    if runs_code and request.node.name.rstrip("]").endswith(FRAGMENTS):
        request.applymarker(pytest.mark.xfail(reason="the page's examples are fragments"))
