// What a worker on WPT's server would give a test. It runs after the script that sets `wptPage`, and before the harness.
{
  const { url, folder } = wptPage;
  const { exit, readFile } = tjs;
  const print = console.log;
  const NativeRequest = Request;
  const NativeResponse = Response;
  const resolve = (address) => new URL(address, url).href;

  const { href, origin, pathname, search } = new URL(url);
  globalThis.location = { href, origin, pathname, search, toString: () => href };
  globalThis.GLOBAL = { isWindow: () => false, isWorker: () => true, isShadowRealm: () => false };

  // The runtime has no base URL. An absolute URL is passed on untouched, since tests look at how it is parsed.
  const isRelative = (input) => !(input instanceof NativeRequest) && !/^[a-z][a-z\d+.-]*:/i.test(input);
  const withBase = (args) => (args.length > 0 && isRelative(args[0]) ? args.with(0, resolve(args[0])) : args);
  globalThis.Request = new Proxy(Request, {
    construct: (target, args, newTarget) => Reflect.construct(target, withBase(args), newTarget),
  });
  Response.redirect = new Proxy(Response.redirect, {
    apply: (target, self, args) => Reflect.apply(target, self, withBase(args)),
  });

  // Tests fetch their data from beside them. The host allows no network.
  globalThis.fetch = async (address) => {
    const target = new URL(address, url);
    if (target.origin !== origin || !target.pathname.endsWith('.json'))
      throw new TypeError(`${address} is no data file`);
    return new NativeResponse(await readFile(folder + target.pathname));
  };

  const report = (record) => print(`\u001e${JSON.stringify(record)}`);
  globalThis.wptReportException = (error) => report({ problem: String(error) });
  globalThis.wptListen = () => {
    add_result_callback(({ name, status, message, PASS }) => report({ name, hasPassed: status === PASS, message }));
    add_completion_callback((_tests, { status, message, OK }) => {
      report(status === OK ? { isComplete: true } : { isComplete: true, problem: message });
      exit();
    });
  };
}
