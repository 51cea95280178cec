// The child process of `isolated`.
process.once('message', async ({ module, name, parameters }) => {
  const result = await (await import(module))[name](...parameters);
  process.send(result, () => process.exit());
});
