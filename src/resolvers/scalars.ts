import { GraphQLError, GraphQLScalarType } from "graphql";
import { Upload } from "graphql-upload-minimal";

/** `schema.graphql` gives each its description. Values pass as they are, since ours are already in their JSON form. */
const asItIs = (name: string) => new GraphQLScalarType({ name });

export const scalars = {
  JSON: asItIs("JSON"),
  SafeInt: asItIs("SafeInt"),
  DateTime: asItIs("DateTime"),
  Upload: new GraphQLScalarType({
    name: "Upload",
    parseValue(value) {
      if (value instanceof Upload) return value;
      throw new GraphQLError("A file must come as a part of a multipart request, named in its `map` field.");
    },
  }),
};
