// Sends the day's file. Several invoices go as one zip, so that they arrive all or none.

import { DAY, Refusal, byId, showProblems, toastNext } from "../desk/common.js";
import { zipOf } from "./zip.js";

export function offerUpload() {
  const zone = byId("drop");
  byId("file").addEventListener("change", ({ target }) => upload([...target.files]).then(() => (target.value = "")));
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  document.addEventListener("dragleave", () => zone.classList.remove("over"));
  document.addEventListener("drop", async (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    const dropped = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry());
    const hasFolder = dropped.some((entry) => entry?.isDirectory);
    upload(hasFolder ? (await Promise.all(dropped.map(filesIn))).flat().filter(isInvoice) : [...event.dataTransfer.files]);
  });
}

const isInvoice = ({ name }) => /\.xml$/i.test(name);

async function filesIn(entry) {
  if (entry.isFile) return [await new Promise((resolve) => entry.file(resolve))];
  const [reader, files] = [entry.createReader(), []];
  for (let batch; (batch = await new Promise((resolve) => reader.readEntries(resolve))).length; ) {
    files.push(...(await Promise.all(batch.map(filesIn))).flat());
  }
  return files;
}

async function upload(files) {
  if (!files.length || !byId("arriving").hidden) return;
  showProblems(byId("refused"));
  if (files.length > 1 && !files.every(isInvoice)) {
    return showProblems(byId("refused"), [tr("Give one spreadsheet or zip at a time, or any number of XML invoices.")]);
  }
  byId("arriving").hidden = false;
  try {
    const { replaced } = await send(files.length > 1 ? new File([await zipOf(files)], "NF-e.zip") : files[0]);
    if (replaced.length) toastNext(tr("The file before it is kept as {file}.", { file: replaced[0] }));
    location.reload();
  } catch (error) {
    byId("arriving").hidden = true;
    if (!(error instanceof Refusal)) throw error;
    showProblems(byId("refused"), error.problems);
  }
}

// fetch() cannot tell how much has been sent.
function send(file) {
  return new Promise((resolve, reject) => {
    const request = Object.assign(new XMLHttpRequest(), { responseType: "json" });
    request.upload.onprogress = ({ loaded, total }) => (loaded < total ? (byId("arriving").value = loaded / total) : byId("arriving").removeAttribute("value"));
    request.onloadend = () => (request.status === 200 ? resolve(request.response) : reject(Refusal.of(request.status, request.response)));
    request.open("PUT", `${DAY}/orders?name=${encodeURIComponent(file.name.replace(/[\\/:*?"<>|]/g, "_"))}`);
    request.send(file);
  });
}
