from . import FOLDER, SUMMARIES, module

for name in SUMMARIES:
    (FOLDER / f"{name}.py").write_text(module(name), "utf-8")
    print(name)
