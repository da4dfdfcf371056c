// Tabs may hold different workspaces, so each adds its token to the cookie and drops no other.
// The first token is the one that a new tab opens. One with nothing saved never displaces it.
export default function ({ data: { name, token, isNew } }) {
  const MOST = 10;
  const DAYS = 400; // The most that browsers allow. Safari gives 7.
  const had = document.cookie.match(`(?:^|; )${name}=([^;]+)`)?.[1].split(".") ?? [];
  const tokens = [...new Set(isNew ? [...had, token] : [token, ...had])].slice(0, MOST);
  document.cookie = `${name}=${tokens.join(".")}; path=/; max-age=${DAYS * 86400}; SameSite=Lax`;
}
