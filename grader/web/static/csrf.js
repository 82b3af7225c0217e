// The token that a script must send with each POST.

/** Pages inside an LMS have a cookie of their own. */
export function csrfToken() {
  const name = location.pathname.startsWith("/lms/") ? "lms-csrftoken" : "csrftoken";
  return document.cookie.match(`(?:^|; )${name}=([^;]+)`)?.[1] ?? "";
}
