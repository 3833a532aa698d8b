# Every image, from the repository's root. NAME is a service, gateway or tool.
#
#   docker build --file build/Dockerfile --build-arg NAME=versioning --tag plm-versioning:0.1.0 .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
ARG NAME
RUN --mount=type=cache,target=/root/.nuget/packages build/publish "$NAME" /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
ENV PATH=/app:$PATH ASPNETCORE_HTTP_PORTS=
USER 1654
