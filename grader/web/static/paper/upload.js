// Sends the chosen files one after another, each in pieces that fit the service's limit on a request.

const TRIES = 4;

const form = document.querySelector("form[data-piece]");
const input = form.querySelector('input[type="file"]');
const progress = form.querySelector("progress");
const faults = form.querySelector('[role="alert"]');
let isSending = false;

/** A piece may be sent twice, so one whose reply was lost is simply sent again. */
async function send(fields, tries = TRIES) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.append(name, value);
  const headers = { Accept: "application/json", "X-CSRFToken": form.elements.csrfmiddlewaretoken.value };
  const response = await fetch(form.action, { method: "POST", headers, body }).catch(() => null);
  const reply = await response?.json().catch(() => null);
  if (response?.ok && reply) return reply;
  if (tries === 1 || response?.status < 500) throw new Error(reply?.error ?? form.dataset.failed);
  await new Promise((resolve) => setTimeout(resolve, 2000));
  return send(fields, tries - 1);
}

async function upload(file, index) {
  const size = Number(form.dataset.piece);
  const { upload } = await send({ name: file.name, size: file.size, index });
  for (let offset = 0; offset < file.size; offset += size) {
    const piece = file.slice(offset, offset + size);
    await send({ upload, offset, sheet: piece });
    progress.value += piece.size;
  }
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (isSending) return;
  isSending = true;
  const files = [...input.files];
  Object.assign(progress, { hidden: false, value: 0, max: files.reduce((sum, file) => sum + file.size, 1) });
  faults.replaceChildren();
  for (const [index, file] of files.entries()) {
    await upload(file, index).catch((error) => {
      const words = { className: "notice error", textContent: `${file.name}: ${error.message}` };
      faults.append(Object.assign(document.createElement("p"), words));
    });
  }
  isSending = false;
  form.reset();
  progress.hidden = true;
  if (!faults.hasChildNodes()) location.reload();
});

addEventListener("beforeunload", (event) => isSending && event.preventDefault());

// Without this script, a request can carry only one file.
input.multiple = true;

/** Show the pages once they have been read, unless that would lose a choice of files or an error. */
async function follow(status) {
  const asked = fetch(location.href, { headers: { Accept: "application/json" } });
  const reply = await asked.then((response) => response.json()).catch(() => null);
  if (reply?.finished && !input.files.length && !faults.hasChildNodes()) return location.reload();
  if (reply?.stage) status.querySelector("p").textContent = reply.stage;
  if (reply?.total) Object.assign(status.querySelector("progress"), { max: reply.total, value: reply.done });
  status.hidden = Boolean(reply?.finished) && faults.hasChildNodes();
  setTimeout(follow, 1500, status);
}

const status = document.querySelector("[data-reading]");
if (status) follow(status);
