# TAG=1.4 DB_PASSWORD=secret atx render config --data values.yaml --env -o out
name: shop
replicas: 2
settings:
  COUNTRY: "NO"
  OPENS: "09:30"
resources:
  limits: {cpu: 500m, memory: 256Mi}
ports: [8080]
banner: |
  Welcome.

  Orders ship on Monday.
