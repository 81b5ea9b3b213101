from . import FOLDER, PICTURES

for name, save in PICTURES.items():
    save(FOLDER / name)
    print(name)
