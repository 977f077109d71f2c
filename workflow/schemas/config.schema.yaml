$schema: https://json-schema.org/draft/2020-12/schema
description: The settings of the workflow. config/config.yaml explains each.
type: object
additionalProperties: false
required: [papers, figure_formats, ensemble]
properties:
  papers:
    type: array
    items: {type: [string, integer]}
  figure_formats:
    type: array
    items: {enum: [png, pdf, svg]}
  ensemble:
    type: object
    additionalProperties: false
    properties:
      draws: {type: [integer, "null"], minimum: 16, maximum: 16777216}
      shards: {type: integer, minimum: 1, maximum: 10000}
      threads: {type: integer, minimum: 1}
      mem_mb: {type: integer, minimum: 1}
      runtime: {type: integer, minimum: 1}
