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
      immutableTypes: true
      scalars: { Upload: unknown, JSON: unknown, SafeInt: number, DateTime: string }
  src/resolvers/generated.ts:
    plugins: [typescript, typescript-resolvers]
    config:
      immutableTypes: true
      useIndexSignature: true
      contextType: ./context.js#Context
      scalars: { Upload: unknown, JSON: unknown, SafeInt: number, DateTime: string }
      mappers:
        Import: ../imports/report.js#Import as ImportModel
        Row: ../imports/reading/rows.js#FoundRow
        RowConnection: ../imports/reading/rows.js#RowConnection as RowConnectionModel
        Change: ../imports/reading/changes.js#FoundChange
        Provider: ../imports/reading/providers.js#ProviderInfo
        ImportConnection: ../imports/reading/paging.js#Connection<ImportModel>
        MessageConnection: ../imports/reading/paging.js#Connection<Message>
        ChangeConnection: ../imports/reading/paging.js#Connection<FoundChange>
  src/client/generated.ts:
    documents: src/client/operations.graphql
    plugins: [typescript, typescript-operations, typed-document-node]
    config:
      onlyOperationTypes: true
      skipTypename: true
      avoidOptionals: { field: true }
      scalars: { Upload: Blob | import('./attachment.js').Attachment, JSON: unknown, SafeInt: number, DateTime: string }
