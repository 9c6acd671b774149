import { expect, test } from "vitest";
import { parseAddress, type TargetOptions } from "../../src/targets/address.js";
import { mongodbStore } from "../../src/targets/mongodb.js";
import { describeTarget, TargetError } from "../../src/targets/open-target.js";

test.each<[string, TargetOptions, string, string, string?]>([
  ["couchdb://host/cars", {}, "http://host:5984", "cars"],
  ["couchdbs://host:443/proxy/a%2Fb/", {}, "https://host:443/proxy", "a/b"],
  ["couchdb://[::1]/cars", { database: "other" }, "http://[::1]:5984", "cars"],
  ["cloudant://u:p@host/cars", {}, "https://host", "cars"],
  ["https://host/proxy", { kind: "couchdb", database: "cars" }, "https://host/proxy", "cars"],
  ["elasticsearchs://host/cars", {}, "https://host:9200", "cars"],
  ["http://host:9200/cars", { kind: "elasticsearch", database: "a-type" }, "http://host:9200", "cars"],
  ["http://host:9200", { kind: "elasticsearch", database: "cars" }, "http://host:9200", "cars"],
  ["opensearchs://host/cars", {}, "https://host:9200", "cars"],
  ["arangodb://host/shop/cars", {}, "http://host:8529", "shop", "cars"],
  ["mongodb://a:1,b:2/shop/cars?replicaSet=rs", {}, "mongodb://a:1,b:2", "shop", "cars"],
  ["mongodb://u:p@host/shop/cars?appName=@shop@", {}, "mongodb://host", "shop", "cars"],
  ["mongodb+srv://host/shop", { kind: "mongodb", database: "cars" }, "mongodb+srv://host", "shop", "cars"],
])("reads %s with %o", (url, options, server, database, collection = "") => {
  expect(parseAddress(url, options)).toMatchObject({ server, database, collection });
});

test.each<[string, TargetOptions, RegExp]>([
  ["cars.json", {}, /Give - or a URL/],
  ["http://u:hunter@host/cars", {}, /scheme must name the store/],
  ["couchdb://u:hunter@host", {}, /couchdb:\/\/HOST\/DATABASE/],
  ["mongodb://u:hunter@host/shop", {}, /DATABASE\/COLLECTION/],
  ["mongodb://u:hunter@host/shop/cars", { kind: "couchdb" }, /For couchdb/],
  ["http://u:hunter@host/shop/cars", { kind: "mongodb" }, /For mongodb/],
  ["couchdb://u:hunter@host:port/cars", {}, /host and port/],
  ["couchdb://u:hunter@host/cars?password=hunter", {}, /options/],
  ["mongodb://u:hunter@host/shop/cars?types=hunter", {}, /types=bson/],
  ["couchdb://u:hunter%@host/cars", {}, /%25/],
  ["couchdb://u:12/hunter@host/cars", {}, /percent-encode/],
  ["mongodb://u:hunter/a/b?hunter@host/shop/cars", {}, /percent-encode/],
  ["u:hunter#hunter@host/cars", {}, /percent-encode/],
])("refuses %s with %o, without its password", (url, options, advice) => {
  const parse = () => parseAddress(url, options);
  expect(parse).toThrow(TargetError);
  expect(parse).toThrow(advice);
  expect(parse).not.toThrow(/hunter/);
});

test.each(["w=0", "nonsense=1"])("refuses MongoDB's option %s before it connects", async (option) => {
  const creating = mongodbStore(parseAddress(`mongodb://u:hunter@host/shop/cars?${option}`, {}));
  await expect(creating).rejects.toThrow(/^Correct the URL of MongoDB(?!.*hunter)/);
});

test.each([
  ["-", "-"],
  ["couchdb://host:1/cars", "couchdb://host:1/cars"],
  ["cloudant://u:p@ss@host/cars", "cloudant://host/cars"],
  ["mongodb://u:p@a,b/shop/cars?tlsCertificateKeyFilePassword=p&appName=@shop@", "mongodb://a,b/shop/cars"],
])("describes %s as %s", (url, description) => {
  expect(describeTarget(url)).toBe(description);
});
