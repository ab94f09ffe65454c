"""Formats that people often have and that are not read, with what to export instead."""

VIDEOS = (".mp4", ".mov", ".avi", ".mkv", ".webm")
_ADVICE = {
    (".fbx", ".dae", ".blend", ".usd", ".usda", ".usdc", ".usdz", ".abc", ".ma", ".mb"): (
        "Export the animation as BVH or glTF (.glb); Blender converts to both."
    ),
    (".slp",): "In SLEAP, export an analysis HDF5 or CSV file.",
    (".mvn", ".mvna"): "In Xsens MVN, export MVNX, BVH or C3D.",
    (".mtb",): "In MT Manager, export text.",
    (".tak",): "In Motive, export C3D or CSV.",
    (".qtm",): "In Qualisys Track Manager, export C3D or TSV.",
    (".x1d", ".x2d", ".xcp", ".vsk", ".vdf", ".mcp"): "In Nexus or Shogun, export C3D or CSV.",
    (".htr", ".trb", ".cap"): "In Cortex, export C3D or TRC.",
    (".osim",): "It is a model with no motion: use the .mot, .sto or .trc file.",
    (".xlsx", ".xlsm", ".xls", ".ods", ".numbers"): "Save the sheet as CSV.",
    (".pkl", ".pickle"): "Opening one can run code. Use the tracker's HDF5 or CSV file.",
    (".mat", ".npy", ".npz", ".json", ".parquet", ".feather", ".nwb", ".nc"): (
        "Write a CSV table with a row for each frame, and columns such as time and nose_x."
    ),
    VIDEOS: ("Track the video first, as with DeepLabCut, SLEAP or MediaPipe, and load the poses."),
    (".zip", ".gz", ".7z", ".rar", ".tar"): "Unpack it first.",
}


def refusal(suffix: str) -> str:
    """Why files with this lower-case suffix are not read and what to do; empty if it is unknown."""
    advice = next((text for suffixes, text in _ADVICE.items() if suffix in suffixes), "")
    return advice and f"{suffix[1:].upper()} files are not read. {advice}"
