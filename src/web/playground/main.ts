// The script of the playground's page.
import { removeOldArchives } from "./archive.js";
import { decodeLink, LINK_PREFIX } from "./link.js";
import { Playground } from "./playground.js";
import { presets } from "./presets.generated.js";
import { restoreProject } from "./project.js";

const playground = new Playground(presets);
document.body.replaceChildren(...playground.elements);

function openLink(): void {
  if (location.hash.startsWith(LINK_PREFIX)) void playground.guarded(() => playground.open(decodeLink(location.hash)));
}

// `onefield play CASE` writes its case into the page.
playground.open(restoreProject(JSON.parse(document.getElementById("served-case")!.textContent)));
openLink();
window.onhashchange = openLink;
window.onbeforeunload = (event) => {
  if (playground.hasUnsavedTyping) event.preventDefault();
};

document.ondragover = (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
};
document.ondragleave = () => document.body.classList.remove("dropping");
document.ondrop = (event) => {
  document.body.classList.remove("dropping");
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  void playground.addFiles([...event.dataTransfer.files]);
};

// A browser that grants no storage has nothing to remove.
removeOldArchives().catch(() => {});
