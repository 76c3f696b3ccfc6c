# __package__

A [Spinloom](vendor/spinloom/docs/how-to/plugins.md) plugin. Its physics is in `src`, its tests are in `test`, and the scenarios
that it ships are in `examples`. State its equation here.

```sh
npm install
npm test                       # builds it, and runs the conformance kit and its own test
npx spinloom run example.yaml
npm pack                       # or npm publish
```

Users install it beside Spinloom and add `plugins: [__package__]` to a scenario. Its options then stand under
`physics.__name__`.

`vendor/spinloom` is a copy of the Spinloom that made this package. It serves development only, and is not published.
