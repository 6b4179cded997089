// Command gitops lets tests ask the libraries inside Argo CD and Flux for their verdicts.
// It reads a JSON list of objects from standard input, and prints a JSON list with one answer for each.
//
//	gitops kstatus
//	gitops lua SCRIPT
//	gitops substitute KUSTOMIZATION_JSON
package main

import (
	"context"
	"encoding/json"
	"log"
	"os"

	"github.com/fluxcd/pkg/kustomize"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/cli-utils/pkg/kstatus/status"
	"sigs.k8s.io/kustomize/api/provider"
)

type health struct {
	Status  string `json:"status"`
	Message string `json:"message"`
}

var commands = map[string]func(object []byte, argument string) (any, error){
	"kstatus":    kstatus,
	"lua":        argoHealth,
	"substitute": substitute,
}

func main() {
	args := append(os.Args[1:], "", "")
	command, known := commands[args[0]]
	if !known {
		log.Fatal("usage: gitops kstatus | lua SCRIPT | substitute KUSTOMIZATION_JSON")
	}
	var objects []json.RawMessage
	if err := json.NewDecoder(os.Stdin).Decode(&objects); err != nil {
		log.Fatal(err)
	}
	answers := make([]any, len(objects))
	for i, object := range objects {
		answer, err := command(object, args[1])
		if err != nil {
			answer = map[string]string{"error": err.Error()}
		}
		answers[i] = answer
	}
	if err := json.NewEncoder(os.Stdout).Encode(answers); err != nil {
		log.Fatal(err)
	}
}

func kstatus(object []byte, _ string) (any, error) {
	var parsed unstructured.Unstructured
	if err := parsed.UnmarshalJSON(object); err != nil {
		return nil, err
	}
	result, err := status.Compute(&parsed)
	if err != nil {
		return nil, err
	}
	return health{string(result.Status), result.Message}, nil
}

// substitute is Flux's post-build step. An unset variable is an error, as in kustomize-controller since 1.9.
func substitute(object []byte, kustomization string) (any, error) {
	var owner unstructured.Unstructured
	if err := owner.UnmarshalJSON([]byte(kustomization)); err != nil {
		return nil, err
	}
	resource, err := provider.NewDefaultDepProvider().GetResourceFactory().FromBytes(object)
	if err != nil {
		return nil, err
	}
	// A dry run only means that no variables are read from a cluster. The resource is changed in place.
	_, err = kustomize.SubstituteVariables(context.Background(), nil, owner, resource,
		kustomize.SubstituteWithDryRun(true), kustomize.SubstituteWithStrict(true))
	return resource, err
}
