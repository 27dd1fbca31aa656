"""Prints, as JSON, the compiler settings that node-gyp's own gyp resolves from binding.gyp for a system."""

import json
import os
import sys

node_gyp, node_prefix, system = sys.argv[1:]
sys.path.insert(0, os.path.join(node_gyp, "gyp", "pylib"))

import gyp  # noqa: E402

headers = os.path.join(node_prefix, "include", "node")
# What node-gyp's configure step passes.
includes = [os.path.join(headers, "config.gypi"), os.path.join(node_gyp, "addon.gypi"), f"{headers}/common.gypi"]
variables = {
    "OS": system,
    "library": "shared_library",
    "visibility": "default",
    "node_root_dir": node_prefix,
    "node_gyp_dir": node_gyp,
    "node_lib_file": "node.lib",
    "module_root_dir": os.getcwd(),
    "node_engine": "v8",
    "standalone_static_library": 1,
    "xcode_version": "15.0",
}
generator = "msvs" if system == "win" else "make"
options = type("Options", (), {"generator_output": None, "toplevel_dir": ".", "depth": "."})
params = {"options": options, "flavor": system, "parallel": False, "root_targets": None, "generator_flags": {}}
_, _, targets, _ = gyp.Load(["binding.gyp"], generator, variables, includes, ".", params, False, True)


def settings_of(target):
    release = target["configurations"]["Release"]
    return {
        "defines": release.get("defines", []),
        "flags": release.get("cflags", []) + release.get("cflags_cc", []),
        "xcode": release.get("xcode_settings", {}),
        "msvc": release.get("msvs_settings", {}).get("VCCLCompilerTool", {}),
    }


print(json.dumps({target["target_name"]: settings_of(target) for target in targets.values()}))
