schema: schema.graphql
config:
  useTypeImports: true
  enumsAsTypes: true
  strictScalars: true
  emitLegacyCommonJSImports: false
generates:
  src/generated/schema.ts:
    plugins: [typescript]
    config:
      scalars: { Upload: unknown, JSON: unknown, SafeInt: number, DateTime: string }
