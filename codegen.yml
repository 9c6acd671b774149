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
  src/generated/resolvers.ts:
    plugins: [typescript, typescript-resolvers]
    config:
      immutableTypes: true
      useIndexSignature: true
      contextType: ../resolvers/context.js#Context
      scalars: { Upload: unknown, JSON: unknown, SafeInt: number, DateTime: string }
      mappers:
        Import: ../reports/report.js#Import as ImportModel
        ImportFile: ../pipeline/read-file.js#Reading
        Row: ../queries/rows.js#FoundRow
        RowConnection: ../queries/rows.js#RowConnection as RowConnectionModel
        Change: ../queries/import-changes.js#FoundChange
        Version: ../queries/by-key.js#FoundVersion
        Provider: ../queries/providers.js#ProviderInfo
        WebhookDelivery: ../webhooks/types.js#WebhookDelivery as Delivery
        WebhookDeliveryConnection: ../queries/paging.js#Connection<Delivery>
        ImportConnection: ../queries/paging.js#Connection<ImportModel>
        MessageConnection: ../queries/paging.js#Connection<Message>
        ChangeConnection: ../queries/paging.js#Connection<FoundChange>
  src/generated/client.ts:
    documents: src/client/operations.graphql
    plugins: [typescript, typescript-operations, typed-document-node]
    config:
      onlyOperationTypes: true
      skipTypename: true
      avoidOptionals: { field: true }
      scalars:
        {
          Upload: Blob | import('../client/attachment.js').Attachment,
          JSON: unknown,
          SafeInt: number,
          DateTime: string,
        }
