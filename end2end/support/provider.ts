import { generateKeyPairSync, sign } from "node:crypto";
import { once } from "node:events";
import { type RequestListener, type Server, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import Provider from "oidc-provider";

export const CLIENT = { id: "cardwright", secret: "a secret of the tests" };
const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });

export interface Running {
  issuer: string;
  server: Server;
}

async function listen(make: (issuer: string) => RequestListener): Promise<Running> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const issuer = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  server.on("request", make(issuer));
  return { issuer, server };
}

/** A real provider. Whoever `current` names is signed in there at once, with the claims that it gives. */
export function realProvider(app: string, current: () => { sub: string }): Promise<Running> {
  return listen((issuer) => {
    const provider = new Provider(issuer, {
      clients: [{ client_id: CLIENT.id, client_secret: CLIENT.secret, redirect_uris: [`${app}/sign-on/return`] }],
      claims: { email: ["email", "email_verified"], groups: ["groups"] },
      cookies: { keys: [CLIENT.secret] },
      features: { devInteractions: { enabled: false } },
      findAccount: (_, accountId) => ({ accountId, claims: current }),
      jwks: { keys: [privateKey.export({ format: "jwk" })] },
      pkce: { required: () => true },
      ttl: { AccessToken: 60, Grant: 60, IdToken: 60, Interaction: 60, Session: 60 },
    });
    const answer = provider.callback();
    return async (request, reply) => {
      if (!request.url?.startsWith("/interaction/")) return answer(request, reply);
      const grant = new provider.Grant({ accountId: current().sub, clientId: CLIENT.id });
      grant.addOIDCScope("openid email profile groups");
      const result = { login: { accountId: current().sub }, consent: { grantId: await grant.save() } };
      return provider.interactionFinished(request, reply, result);
    };
  });
}

/** One that signs sound tokens, but for what `faults` overrides. */
export function faultyProvider(faults: () => object): Promise<Running> {
  return listen((issuer) => (request, reply) => {
    const url = new URL(request.url ?? "", issuer);
    const json = (body: object): unknown => reply.setHeader("content-type", "application/json").end(JSON.stringify(body));
    if (url.pathname === "/keys") return json({ keys: [publicKey.export({ format: "jwk" })] });
    if (url.pathname === "/auth") {
      // The code carries the nonce to the request for a token.
      const back = new URLSearchParams({ code: url.searchParams.get("nonce") ?? "", state: url.searchParams.get("state") ?? "" });
      return reply.writeHead(303, { location: `${url.searchParams.get("redirect_uri")}?${back}` }).end();
    }
    if (url.pathname === "/token") {
      return request.on("data", (form: Buffer) => {
        const [nonce, iat] = [new URLSearchParams(form.toString()).get("code"), Math.floor(Date.now() / 1000)];
        const person = { sub: "1", email: "cataloger@example.org", email_verified: true };
        const claims = { iss: issuer, aud: CLIENT.id, nonce, iat, exp: iat + 60, ...person, ...faults() };
        const text = [{ alg: "RS256" }, claims].map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
        const signature = sign("sha256", Buffer.from(text), privateKey).toString("base64url");
        json({ access_token: "unused", token_type: "Bearer", id_token: `${text}.${signature}` });
      });
    }
    return json({
      issuer,
      authorization_endpoint: `${issuer}/auth`,
      token_endpoint: `${issuer}/token`,
      jwks_uri: `${issuer}/keys`,
      response_types_supported: ["code"],
      subject_types_supported: ["public"],
      id_token_signing_alg_values_supported: ["RS256"],
    });
  });
}
