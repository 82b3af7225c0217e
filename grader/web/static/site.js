// What any page may ask for: a confirmation, this device's time zone, or a job's progress.

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

const zones = document.querySelector("select[data-local-zone]");
const here = Intl.DateTimeFormat().resolvedOptions().timeZone;
if (zones && [...zones.options].some((option) => option.value === here)) zones.value = here;

const job = document.querySelector("[data-job]");

async function followJob() {
  try {
    const response = await fetch(location.href, { headers: { Accept: "application/json" } });
    const { finished, done, total, stage } = await response.json();
    if (finished) return location.reload();
    if (total) Object.assign(job.querySelector("progress"), { max: total, value: done });
    job.querySelector("p").textContent = stage;
  } catch {
    // The job goes on without us, so a lost connection only means asking again.
  }
  setTimeout(followJob, 1000);
}

if (job) followJob();
