// Handing back to the LMS: sending a deep link's form, or closing its registration dialog.

document.querySelector("form[data-to-lms]")?.submit();

if (document.querySelector("[data-registered]")) {
  (window.opener ?? window.parent).postMessage({ subject: "org.imsglobal.lti.close" }, "*");
}
