schema: schema.graphql
documents: operations.graphql
generates:
  generated.ts:
    plugins: [typescript, typescript-operations, typed-document-node]
    config:
      useTypeImports: true
      enumsAsTypes: true
      defaultScalarType: unknown
      scalars: { Upload: Blob, SafeInt: number, DateTime: string }
