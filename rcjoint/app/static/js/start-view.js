/* Where a model comes from: a joint type, a file in the folder, or a file from elsewhere. */
import { button, fill, h, labelled, setChoices } from "./dom.js";
import { folder, relist } from "./folder.js";
import { attempt, call, dismiss, go, link, notify, on, showCommands, upload } from "./shell.js";

const create = attempt(async (example, name) => go("model", await call("new", { example, name: `${name}.toml` })));
const fromMesh = attempt(async (name) => {
  dismiss("copied");
  go("model", await call("new_from_mesh", { name }));
});

const take = attempt(async (files) => {
  const names = [];
  for (const file of files) names.push(await upload(file));
  const renamed = files.flatMap((file, index) => (file.name === names[index] ? [] : `${file.name} is ${names[index]}`));
  if (renamed.length) {
    notify("renamed", "warn", `The folder has other files of those names, so your ${renamed.join(", ")}. Mend any key that names it.`);
  }
  await relist();
  const model = names.find((name) => /\.toml$/i.test(name));
  if (model) go("model", model);
  else if (names.length && !renamed.length) notify("copied", "good", `Copied ${names.join(", ")} into the folder.`);
});

const chooser = h("input", {
  type: "file", multiple: true, onchange: () => take([...chooser.files]).then(() => { chooser.value = ""; }),
});
const [cards, own, root, example] = [h("div.cards"), h("div"), h("p.muted.root"), h("select")];

export const element = h("div.view.start.scrolls", {
  ondragover: (event) => event.preventDefault(),
  ondrop: (event) => { event.preventDefault(); take([...event.dataTransfer.files]); },
},
h("section", {}, h("h1", {}, "Start from a joint type"),
  h("p.muted", {}, "Each is a complete model. It is copied into your folder, for you to change."), cards),
h("aside", {}, h("h2", {}, "In your folder"), root, own,
  h("h2", {}, "From elsewhere"), labelled("A model with its CSV files, or a mesh. They are copied into the folder.", chooser),
  h("h2", {}, "Tested specimens and examples"),
  labelled("Bundled model", example), button("Open a copy", () => create(example.value, example.value))));

on("listed", () => {
  const entries = [
    ...folder.models.map(({ name }) => link("model", name, name)),
    ...folder.meshes.map(({ name }) => button(`Start a model for ${name}`, () => fromMesh(name), ".link")),
  ];
  fill(own, entries.length ? h("ul.files", {}, entries.map((entry) => h("li", {}, entry))) : h("p", {}, "No models yet."));
});

export async function show() {
  showCommands(["examples"], ["new", "peer-a2", "tee.toml"]);
  if (cards.firstChild) return;
  const gallery = await call("gallery");
  fill(cards, gallery.types.map((type) => h("button.card", {
    type: "button", onclick: () => create(type.example, type.name),
  }, h("img", { src: `gallery/${type.name}.webp`, alt: "" }), h("strong", {}, type.label), h("span.muted", {}, type.remark))));
  setChoices(example, Object.entries(gallery.examples), "peer-a2");
  root.textContent = gallery.root;
  chooser.accept = gallery.uploads.join();
}
