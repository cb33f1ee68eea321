"""Replay's kernels round each product before adding it, on processors that could fuse the two."""

import re
import sys
from pathlib import Path

import llvmlite.binding as llvm
import numba
import pytest
from numba.core.dispatcher import Dispatcher

import bylot

FROZEN = sorted(Path(__file__).parents[1].glob("records/frozen*/*/*/record.json"))
TARGETS = [("arm64-apple-macosx11.0.0", "apple-m1"), ("x86_64-pc-windows-msvc", "haswell")]
FUSED = re.compile(r"^\s+(v?fn?m(?:add|sub)|fml[as]|fcmla)", re.M)
PRODUCT = re.compile(r"^\s+(fmul|vmul[sp]d)", re.M)


def assembly(kernel, triple, processor):
    """What LLVM makes of a compiled kernel's own code for another processor."""
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    try:
        target = llvm.Target.from_triple(triple)
    except RuntimeError:
        pytest.skip(f"This LLVM cannot compile for {triple}.")
    machine = target.create_target_machine(cpu=processor, opt=3)
    (compiled, *_) = kernel.overloads.values()
    # Unlike `inspect_llvm`, this also has the code of a kernel that came from the cache.
    module = compiled.library._get_module_for_linking().clone()
    module.triple = triple
    module.data_layout = str(machine.target_data)
    return machine.emit_assembly(module)


@pytest.fixture(scope="module")
def kernels():
    """By name, the kernels of replay that the frozen records call."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("bylot.records.verification.remarks_on_law", lambda *_: ([], []))
        for folder in (path.parent for path in FROZEN):
            files = folder.parent / "pool.csv", folder.parent / "quotas.csv"
            bylot.verify(folder, *files, earlier=sorted(folder.parent.glob("earlier-*.csv")))
    replay = ("bylot.procedure", "bylot.core.canonical")
    modules = [module for name, module in list(sys.modules.items()) if name.startswith(replay)]
    found = (each for module in modules for each in vars(module).values())
    return {
        f"{each.__module__}.{each.__name__}": each
        for each in found
        if isinstance(each, Dispatcher) and each.targetoptions.get("nogil") and each.overloads
    }


@pytest.mark.slow
@pytest.mark.parametrize(("triple", "processor"), TARGETS)
def test_no_kernel_of_replay_has_a_fused_instruction(kernels, triple, processor):
    texts = {name: assembly(kernel, triple, processor) for name, kernel in kernels.items()}
    assert sum(bool(PRODUCT.search(text)) for text in texts.values()) >= 10
    assert [name for name, text in texts.items() if FUSED.search(text)] == []


@pytest.mark.slow
@pytest.mark.parametrize(("triple", "processor"), TARGETS)
@pytest.mark.parametrize("allowed", [False, True])
def test_a_fused_instruction_would_be_seen(triple, processor, allowed):
    kernel = numba.njit(fastmath=allowed)(lambda a, b, c: a * b + c)
    kernel(1.0, 2.0, 3.0)
    assert bool(FUSED.search(assembly(kernel, triple, processor))) == allowed
