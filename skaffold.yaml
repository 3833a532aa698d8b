# skaffold dev                                      a small installation, rebuilt as the source changes
# skaffold run -p production --default-repo REGISTRY
apiVersion: skaffold/v4beta11
kind: Config
metadata: { name: plm }
build:
  local: { useBuildkit: true, concurrency: 1 }
  artifacts:
    - { image: plm-access, docker: { dockerfile: build/Dockerfile, buildArgs: { NAME: access } } }
    - { image: plm-versioning, docker: { dockerfile: build/Dockerfile, buildArgs: { NAME: versioning } } }
    - { image: plm-effectivity, docker: { dockerfile: build/Dockerfile, buildArgs: { NAME: effectivity } } }
    - { image: plm-lifecycle, docker: { dockerfile: build/Dockerfile, buildArgs: { NAME: lifecycle } } }
    - { image: plm-workflow, docker: { dockerfile: build/Dockerfile, buildArgs: { NAME: workflow } } }
    - { image: plm-change, docker: { dockerfile: build/Dockerfile, buildArgs: { NAME: change } } }
    - { image: plm-gateway, docker: { dockerfile: build/Dockerfile, buildArgs: { NAME: gateway } } }
    - { image: plm-tool, docker: { dockerfile: build/Dockerfile, buildArgs: { NAME: tool } } }
deploy:
  helm:
    releases:
      - name: plm
        chartPath: charts/plm
        setValueTemplates:
          components.access.image: "{{.IMAGE_FULLY_QUALIFIED_plm_access}}"
          components.versioning.image: "{{.IMAGE_FULLY_QUALIFIED_plm_versioning}}"
          components.effectivity.image: "{{.IMAGE_FULLY_QUALIFIED_plm_effectivity}}"
          components.lifecycle.image: "{{.IMAGE_FULLY_QUALIFIED_plm_lifecycle}}"
          components.workflow.image: "{{.IMAGE_FULLY_QUALIFIED_plm_workflow}}"
          components.change.image: "{{.IMAGE_FULLY_QUALIFIED_plm_change}}"
          components.gateway.image: "{{.IMAGE_FULLY_QUALIFIED_plm_gateway}}"
          components.tool.image: "{{.IMAGE_FULLY_QUALIFIED_plm_tool}}"
profiles:
  - name: development
    activation: [{ command: dev }]
    portForward:
      - { resourceType: service, resourceName: plm-gateway, port: 8080, localPort: 8080 }
      - { resourceType: service, resourceName: plm-gateway, port: 8081, localPort: 8081 }
  - name: production
    patches:
      - { op: add, path: /build/local/push, value: true }
      - { op: add, path: /deploy/helm/releases/0/valuesFiles, value: [charts/plm/values-production.yaml] }
